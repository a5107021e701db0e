#!/bin/bash
# Makes the trees in this folder: the search trees of lrs 7.1 on three polytopes, as preorder degrees.
# It needs lrs (Debian's lrslib) and gwalk.
set -euo pipefail
cd "$(dirname "$0")"

for polytope in "permutahedron 8" "cyclic 30 10" "random 40 10"; do
    # shellcheck disable=SC2086
    { ./polytope.sh $polytope; printf 'printcobasis 1\nallbases\n'; } | lrs 2>/dev/null |
        gwalk sample --tree - --as degrees | gzip -9n >"${polytope// /-}.txt.gz"
done
