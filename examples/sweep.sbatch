#!/bin/sh
# Runs one shard of a sweep in each task of a Slurm job array:
#
#   sbatch --array=1-N sweep.sbatch N DIRECTORY SCENARIO --vary KEY=VALUES …
#
# N is given again because a second run submits only the shards that failed.
#SBATCH --job-name=stocktake
set -eu

shards=$1 directory=$2
shift 2
mkdir -p "$directory"
exec "${STOCKTAKE:-stocktake}" sweep "$@" \
	--shard "$SLURM_ARRAY_TASK_ID/$shards" --workers "${SLURM_CPUS_PER_TASK:-1}" \
	--format json --out "$directory/shard-$SLURM_ARRAY_TASK_ID.json"
