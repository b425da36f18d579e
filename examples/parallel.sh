#!/usr/bin/env bash
# Runs a job list in shards with GNU Parallel, and prints a JSON line for each job.
# usage: parallel.sh JOBS.csv SHARDS [OPTION OF PARALLEL...]
# For machines that share this folder, add: --sshlogin node1,node2 --workdir .
set -euo pipefail
jobs=$1 shards=$2

seq 0 $((shards - 1)) |
    parallel --quote -I '{shard}' "${@:3}" triwarp batch -j 1 -q -json -resume -shard "{shard}/$shards" "$jobs"
