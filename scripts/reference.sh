#!/usr/bin/env bash
# Rewrites docs/look-up/reference from the declarations in lua/: reference.sh [BUILD_FOLDER], from the top of the project.
set -euo pipefail

folder=${1:-build}
cmake --build "$folder" --target shoal
mkdir -p docs/look-up/reference
rm -f docs/look-up/reference/*.md
"$folder/shoal" help --pages docs/look-up/reference
