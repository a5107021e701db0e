#!/bin/bash
# Runs shards and searches for real: on a one-node Slurm, cancelling and requeueing tasks, under Open MPI and MPICH,
# and on the three hosts of hosts.sh. It needs root on Debian and installs the packages that it lacks. Its daemons live
# in namespaces of their own, which reach no other network, and end with it. It takes about a quarter of an hour.
set -euo pipefail
repository=$(cd "$(dirname "$0")/.." && pwd)

if [ "${1:-}" != --inside ]; then
    packages=(slurm-wlm munge openmpi-bin libopenmpi-dev mpich libmpich-dev libclang-dev iproute2)
    if ! dpkg -s "${packages[@]}" >/dev/null 2>&1; then
        apt-get update -q
        DEBIAN_FRONTEND=noninteractive apt-get install -qy --no-install-recommends "${packages[@]}"
    fi
    work=$(mktemp -d)
    trap 'rm -rf "$work"' EXIT
    export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$work/target}
    for mpi in mpich openmpi; do
        # Cargo does not notice another MPICC by itself.
        cargo clean --quiet --manifest-path "$repository/Cargo.toml" --release --package mpi-sys
        MPICC=mpicc.$mpi cargo install --quiet --locked --path "$repository" --features mpi --root "$work/$mpi"
    done
    unshare --net --uts --pid --fork --mount-proc --kill-child bash "$0" --inside "$work"
    exit
fi

work=$2
cd "$work"
export PATH="$work/openmpi/bin:$PATH" SLURM_CONF="$work/slurm.conf" SIZE=6e10
trap 'echo "failed at line $LINENO"; tail -n 5 ./*.log slurm-*.out' ERR

hostname localhost
ip link set lo up
# The resolver gives no IPv4 answers on a host that has only 127.0.0.1.
ip address add 127.0.0.2/8 dev lo

mkdir state spool
head -c 1024 /dev/urandom >munge.key
chmod 600 munge.key
munged --force --key-file="$work/munge.key" --socket="$work/munge.socket" --pid-file="$work/munge.pid" \
    --log-file="$work/munge.log" --seed-file="$work/munge.seed"
cat >slurm.conf <<END
ClusterName=test
SlurmctldHost=localhost
SlurmUser=root
AuthInfo=socket=$work/munge.socket,cred_expire=10
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
SlurmctldLogFile=$work/slurmctld.log
SlurmdLogFile=$work/slurmd.log
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SlurmdParameters=config_overrides
SchedulerParameters=sched_interval=2
NodeName=localhost CPUs=2
PartitionName=all Nodes=localhost Default=YES
END
slurmctld
slurmd

await() {
    for _ in $(seq 1500); do
        if "$@"; then return; fi
        sleep 0.2
    done
    echo "timed out waiting for: $*"
    return 1
}
node_is_idle() { [ "$(sinfo -ho %t 2>/dev/null)" = idle ]; }
queue_is_empty() { [ -z "$(squeue -h)" ]; }
has_started() { grep -qs "shard $(($1 - 1))/4, threads 1" "slurm-${array}_$1.out"; }
await node_is_idle

sweep=(gwalk sweep --law harmonic:10 -b 50..500000 --seed 1)
"${sweep[@]}" -n "$SIZE" --out plain.csv

echo "== an array from 1, with task 1 requeued and task 2 cancelled"
array=$(sbatch --parsable "$repository/examples/array.sbatch")
await has_started 1
await has_started 2
sleep 1
scontrol requeue "${array}_1"
scancel "${array}_2"
await queue_is_empty
grep -q '"running"' run/shard-0-of-4-*.log
grep -q '"running"' run/shard-1-of-4-*.log
[ "$(grep -c 'shard 0/4' "slurm-${array}_1.out")" = 2 ]
[ ! -e rows.csv ]
grep 'unfinished shards of 4: 1\.' merge.log

echo "== the command that the merge gave"
eval "$(tail -n 1 merge.log)"
gwalk merge run --format csv | cmp - plain.csv

echo "== the same array again, whose merge now succeeds"
sbatch "$repository/examples/array.sbatch"
await queue_is_empty
cmp rows.csv plain.csv

many=("${sweep[@]}" -n 1e4,2e8 --replicates 5)
"${many[@]}" --quiet --out many.csv
echo "== srun"
srun --ntasks=2 "${many[@]}" --checkpoint by-srun --shard auto
echo "== srun within an array"
sbatch --wait --array=0-1 --ntasks=2 --wrap="srun ${many[*]} --checkpoint by-both --shard auto"
echo "== a batch script without srun, and an array that is a list"
sbatch --wait --ntasks=2 --wrap="${many[*]} --checkpoint by-script --shard auto"
sbatch --wait --array=0,2,4,6 --wrap="${many[*]} --checkpoint by-list --shard auto"
echo "== mpirun"
mpirun.openmpi --allow-run-as-root --oversubscribe --mca oob_tcp_if_include lo -np 3 \
    "${many[@]}" --checkpoint by-mpirun --shard auto
for last in by-srun/shard-1-of-2 by-both/shard-3-of-4 by-script/shard-0-of-1 by-list/shard-3-of-4 \
    by-mpirun/shard-2-of-3; do
    ls "$last"-*.log
    gwalk merge "${last%/*}" --format csv | cmp - many.csv
done
echo "== all merges equal the plain runs"

for mpi in openmpi mpich; do
    echo "==== searches under $mpi"
    "$repository/tests/ranks.sh" "$mpi/bin/gwalk" "mpirun.$mpi"
done

export OMPI_MCA_btl=self,vader OMPI_MCA_oob_tcp_if_include=lo OMPI_MCA_pml=ob1 UCX_TLS=self,sm
cp "$repository"/tests/data/words-{jobs,lines}.sh .
gwalk search --quiet --results - -- sh words-jobs.sh 14 2>/dev/null | sort >plain.sorted
is_plain() { sort results.txt | cmp - plain.sorted && rm -r results.txt run; }
rm -r run

echo "==== searches under srun"
srun --ntasks=2 --mpi=pmix gwalk search --results results.txt --checkpoint run -- sh words-jobs.sh 14
is_plain
srun --ntasks=2 --mpi=pmi2 mpich/bin/gwalk search --results results.txt --checkpoint run -- sh words-jobs.sh 14
is_plain

echo "== Slurm's time limit, and then other ranks"
slow=(gwalk search -b 5 --results results.txt --checkpoint run)
srun --ntasks=2 --mpi=pmix --time=1 "${slow[@]}" -- sh words-jobs.sh 14 0.4 2>limit.log && exit 1
grep 'DUE TO TIME LIMIT' limit.log
grep 'the work so far is saved' limit.log
mpirun.openmpi --allow-run-as-root --oversubscribe -np 3 "${slow[@]}" --workers 16 -- sh words-jobs.sh 14 0.4
is_plain

echo "== the script that requeues itself"
job=$(SLURM_MPI_TYPE=pmix sbatch --parsable --ntasks=2 --time=1 --signal=B:USR1@50 \
    "$repository/examples/search.sbatch" sh -c 'read() { command read "$@" && sleep 0.05; }; . ./words-lines.sh' sh 14)
await queue_is_empty
grep 'the work so far is saved' "slurm-$job.out"
is_plain

echo "==== three hosts"
"$repository/tests/hosts.sh" openmpi/bin/gwalk
