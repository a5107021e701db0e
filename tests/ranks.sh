#!/bin/bash
# Searches with three real ranks on loopback: tests/ranks.sh GWALK [MPIRUN]. GWALK is a binary with the feature mpi, and
# MPIRUN the launcher of the MPI that it was built with. It takes half a minute.
set -euo pipefail
data=$(cd "$(dirname "$0")/data" && pwd)
gwalk=$(realpath "$1")
mpirun=${2:-mpirun}
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
trap 'echo "failed at line $LINENO"; tail -n 20 errors' ERR
cd "$work"
cp "$data"/words-{jobs,lines}.sh .

export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
export OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_pml=ob1
export HYDRA_IFACE=lo UCX_TLS=self,sm FI_TCP_IFACE=lo

search=("$gwalk" search --format csv --select n,leaves,height,results)
ranks() { timeout 120 "$mpirun" -np "$1" "${search[@]}" "${@:2}" >row 2>errors; }
fails() { ! "$@"; }
is_plain() { cmp row plain.row && sort found | cmp - plain.sorted && rm found; }
# Only our ranks and oracles work in this directory.
working() {
    for process in /proc/[0-9]*; do
        if [ "$process/cwd" -ef . ] && grep -qs "$1" "$process/cmdline"; then echo "${process#/proc/}"; fi
    done
}
leaves_nothing() {
    for _ in $(seq 50); do
        if [ -z "$(working 'words-[jl]')" ]; then return; fi
        sleep 0.1
    done
    return 1
}

"${search[@]}" --results found --counts plain.counts -- sh words-jobs.sh 14 >plain.row 2>errors
sort found >plain.sorted
[ "$(sort -u plain.sorted | wc -l)" = 987 ]

echo "== both protocols"
ranks 3 --results found --counts counts -b 20 -- sh words-jobs.sh 14
is_plain
cmp counts plain.counts
ranks 3 --results found --workers 2 -- sh words-lines.sh 14
is_plain

echo "== an oracle that fails on one rank, and one that fails only once"
fails ranks 3 -b 5 -- sh -c '[ "$GWALK_RANK" = 2 ] && set -- 14 && read() { command read "$@"; [ ${#w} -lt 9 ] || exit 7; }
    . ./words-lines.sh' sh 14
[ "$(grep -c 'status 7' errors)" = 1 ]
grep -q "rank 2 on $(hostname).*the node \`[ab]*\`" errors
leaves_nothing
ranks 3 -b 5 --retries 1 --results found -- sh -c 'read() { command read "$@" || return
    if [ ${#w} = 13 ] && [ "$GWALK_RANK" = 1 ] && mkdir crashed 2>/dev/null; then exit 7; fi; }; . ./words-lines.sh' sh 14
[ -d crashed ]
is_plain

echo "== ranks with different arguments"
fails timeout 120 "$mpirun" -np 2 "${search[@]}" -- sh words-jobs.sh 14 : -np 1 "${search[@]}" -- sh words-jobs.sh 13 2>errors
[ "$(grep -c 'rank 2 on .* has another program or other arguments' errors)" = 1 ]

echo "== a time limit, a killed rank, and then no ranks"
slow=(-b 5 --results found --checkpoint run -- sh words-jobs.sh 14 0.01)
fails ranks 3 --time-limit 1s "${slow[@]}"
grep -q 'the work so far is saved' errors
leaves_nothing
ranks 2 "${slow[@]}" &
until victim=$(for id in $(working 'words-[j]'); do
    if grep -qsz '^GWALK_RANK=1$' "/proc/$id/environ"; then awk '/^PPid/ { print $2 }' "/proc/$id/status"; fi
done | while read -r id; do if [ "/proc/$id/exe" -ef "$gwalk" ]; then echo "$id"; fi; done | head -n 1) && [ -n "$victim" ]; do
    kill -0 $!
done
sleep 0.5
kill -9 "$victim"
fails wait $!
leaves_nothing
"${search[@]}" --workers 8 "${slow[@]}" >row 2>errors
is_plain

echo "== waiting ranks"
TIMEFORMAT='%R %U %S'
{ time ranks 3 -b 1000 -- sh words-jobs.sh 1 0.3; } 2>times
awk '{ print "they took " $2 + $3 " s of the processors in " $1 " s"; exit $2 + $3 > $1 }' times
echo "== all searches equal the plain one"
