#!/bin/bash
# One sweep as a Slurm array, with a merge that waits for it. Submit it with
#
#     sbatch array.sbatch
#
# Each task does one shard. A task that is cancelled, requeued or out of time loses seconds at most, and
# submitting again does only what is missing. The directory must be on a file system that all nodes share.
#
#SBATCH --job-name=gwalk
#SBATCH --array=1-4
#SBATCH --cpus-per-task=1
#SBATCH --time=1:00:00
#SBATCH --requeue
#SBATCH --open-mode=append

set -eu
checkpoint=run

# The first task queues the merge. If any shard is unfinished, the merge's log has the command for it.
if [ "$SLURM_ARRAY_TASK_ID" = "$SLURM_ARRAY_TASK_MIN" ] && [ "${SLURM_RESTART_COUNT:-0}" = 0 ]; then
    sbatch --job-name=gwalk-merge --dependency="afterany:$SLURM_ARRAY_JOB_ID" --output=merge.log \
        --wrap="gwalk merge $checkpoint --out rows.csv"
fi

exec gwalk sweep --law harmonic:10 -n "${SIZE:-1e12}" -b 50..500000 --seed 1 --checkpoint "$checkpoint" --shard auto
