#!/bin/sh
# Runs the N shards of a sweep in a Slurm job array, one in each task:
#
#   sbatch --array=1-N sweep.sbatch N DIRECTORY SCENARIO --vary KEY=VALUES …
#
# or shared among T tasks, of which task I runs shards I, I+T, I+2T and so on:
#
#   sbatch --array=1-T sweep.sbatch --tasks T N DIRECTORY SCENARIO --vary KEY=VALUES …
#
# N and T are given again because a second run may submit only some of the tasks.
# It skips the shards that are done.
#SBATCH --job-name=stocktake
set -eu

refuse() {
	printf 'sweep.sbatch: %s\n' "$1" >&2
	exit 2
}

# count NAME TEXT prints TEXT without leading zeros, which sh would take for octal.
count() {
	digits=${2#"${2%%[!0]*}"}
	case $digits in
	'' | *[!0-9]* | ??????????*) refuse "$1 is '$2'; expected a whole number from 1, of at most nine digits" ;;
	esac
	echo "$digits"
}

tasks=
if [ "${1:-}" = --tasks ]; then
	tasks=$(count --tasks "${2:-}")
	shift 2
fi
[ $# -ge 3 ] || refuse 'expected [--tasks T] N DIRECTORY SCENARIO --vary KEY=VALUES …'
shards=$(count 'the number of shards' "$1")
directory=$2
shift 2
: "${tasks:=$shards}"
shard=$(count "the task's index in --array" "${SLURM_ARRAY_TASK_ID:-}")
[ "$shard" -le "$tasks" ] || refuse "task $shard is past the last; expected --array within 1-$tasks"

# Slurm sets the first only if --cpus-per-task was given.
cores=${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}

mkdir -p -- "$directory"
while [ "$shard" -le "$shards" ]; do
	"${STOCKTAKE:-stocktake}" sweep "$@" --shard "$shard/$shards" --workers "$cores" \
		--format json --out="$directory/shard-$shard.json" --resume
	shard=$((shard + tasks))
done
