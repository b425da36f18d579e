#!/usr/bin/env bash
# Runs a job list as a Slurm job array, one shard a task. Submit it again to finish what is left.
# usage: sbatch --array=0-7 slurm.sh JOBS.csv     (the array must start at 0)
#SBATCH --job-name=triwarp
#SBATCH --output=triwarp-%A-%a.log
set -euo pipefail

exec triwarp batch -json -resume -j "${SLURM_CPUS_PER_TASK:-1}" \
    -shard "$SLURM_ARRAY_TASK_ID/$SLURM_ARRAY_TASK_COUNT" "$1"
