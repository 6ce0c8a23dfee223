#!/usr/bin/env bash
# A bash script. It cleans a folder on a Slurm cluster, one shard of the files in each task:
#   sbatch examples/slurm-array.sh recordings/ cleaned/ [more pfica flags]
# After a failure or a time-out, submit it again, whole or like sbatch --array=2,3. Only unfinished files are done.
#SBATCH --job-name=pfica
#SBATCH --array=1-4
#SBATCH --cpus-per-task=1
#SBATCH --mem=1G
#SBATCH --time=01:00:00
#SBATCH --output=pfica-%A-%a.log
set -euo pipefail

# Change it together with --array above. Slurm's own variables will not do: they tell of the tasks just submitted.
shards=4

pfica clean "$1" --out-dir "$2" --resume --jobs "${SLURM_CPUS_PER_TASK:-1}" \
  --shard "$SLURM_ARRAY_TASK_ID/$shards" "${@:3}"
