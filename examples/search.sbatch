#!/bin/bash
# One search on 64 cores, which requeues itself until it is done. It needs a gwalk with the feature mpi. Submit it with
#
#     sbatch search.sbatch ./queens 19
#
# Slurm signals this script two minutes before its time is up. The requeue stops the ranks, rank 0 saves, and the next
# run goes on from there. A search that fails is not requeued. Every node must be able to reach the checkpoint only
# because any of them may be rank 0 next time.
#
#SBATCH --job-name=gwalk
#SBATCH --ntasks=64
#SBATCH --time=12:00:00
#SBATCH --signal=B:USR1@120
#SBATCH --requeue
#SBATCH --open-mode=append

trap 'scontrol requeue "$SLURM_JOB_ID"; wait' USR1

# If srun does not start MPI programs by default, give it --mpi=pmix for Open MPI, or --mpi=pmi2 for MPICH.
srun --kill-on-bad-exit gwalk search --results results.txt --counts counts.csv --checkpoint run -- "$@" &
wait $!
