#!/bin/bash
# One search on three hosts, of which one is then cut off: tests/hosts.sh GWALK. GWALK is a binary with the feature
# mpi, built with Open MPI. The hosts are namespaces on a bridge that reaches no other network, and each has a working
# directory that the others cannot see. It needs root, and takes two minutes.
set -euo pipefail
gwalk=$(realpath "$1")
if [ "${2:-}" != --inside ]; then
    exec unshare --net --pid --fork --mount-proc --kill-child bash "$0" "$gwalk" --inside
fi

data=$(cd "$(dirname "$0")/data" && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'echo "failed at line $LINENO"; tail -n 20 errors' ERR
cd "$work"
mkdir own

# It stands in for ssh.
cat >on <<END
#!/bin/sh
holder=\$(cat "$work/\$1")
shift
exec nsenter --target "\$holder" --net --uts --mount --wdns="$work/own" sh -c "\$*"
END
chmod +x on

ip link add bridge type bridge
ip link set bridge up
for k in 1 2 3; do
    unshare --net --uts --mount sleep infinity &
    echo $! >"10.77.0.$k"
    until [ "$(cat "/proc/$!/comm")" = sleep ]; do sleep 0.05; done
    ip link add "cable$k" master bridge up type veth peer name eth0 netns $!
    ./on "10.77.0.$k" "hostname host$k && ip link set lo up && ip address add 10.77.0.$k/24 dev eth0 &&
        ip link set eth0 up && mount -t tmpfs own '$work/own' && cp '$data/words-jobs.sh' '$work/own'"
done

export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_plm_rsh_agent=$work/on
export OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,tcp OMPI_MCA_btl_tcp_if_include=eth0 OMPI_MCA_oob_tcp_if_include=eth0
export OMPI_MCA_hwloc_base_binding_policy=none
search() {
    ./on 10.77.0.1 timeout 200 mpirun.openmpi --host "$1" "$gwalk" search --format csv --select n,workers \
        --results found -b 5 "${@:2}" >row 2>errors
}
is_plain() { ./on 10.77.0.1 'sort found && rm found' | cmp - plain.sorted; }
"$gwalk" search --results - -- sh "$data/words-jobs.sh" 14 2>errors | sort >plain.sorted

echo "== three hosts, of which only the first writes"
search 10.77.0.1,10.77.0.2,10.77.0.3 --workers 2 -- sh words-jobs.sh 14
[ "$(tail -n 1 row)" = 2582,6 ]
is_plain
[ "$(./on 10.77.0.2 ls)$(./on 10.77.0.3 ls)" = words-jobs.shwords-jobs.sh ]

echo "== the third is cut off"
slow=(--checkpoint run -- sh words-jobs.sh 14 0.05)
search 10.77.0.1,10.77.0.2,10.77.0.3 --workers 1 "${slow[@]}" &
sleep 6
ip link set cable3 down
wait $! && exit 1
grep 'rank 2 on host3 has been silent' errors
for _ in $(seq 300); do
    if ! grep -qs 'words-[j]obs' /proc/[0-9]*/cmdline; then break; fi
    sleep 0.1
done
grep -s 'words-[j]obs' /proc/[0-9]*/cmdline && exit 1

echo "== the other two go on"
search 10.77.0.1,10.77.0.2 --workers 4 "${slow[@]}"
[ "$(tail -n 1 row)" = 2582,8 ]
is_plain
echo "== all searches equal the plain one"
