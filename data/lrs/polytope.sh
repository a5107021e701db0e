#!/bin/bash
# Prints a polytope as input for lrs and mplrs.
#
#   polytope.sh permutahedron K   the K! orders of 1, ..., K, by the 2^K - 2 inequalities on K - 1 coordinates
#   polytope.sh cyclic M D        M points on the moment curve in D dimensions
#   polytope.sh random M D        M planes in D dimensions that nearly touch a sphere, the same each time
set -euo pipefail

echo "$1"
awk -v kind="$1" -v m="$2" -v d="${3:-0}" '
function header(form, rows, columns) { printf "%s-representation\nbegin\n%d %d integer\n", form, rows, columns }
# Park and Miller: its products are exact in every awk.
function uniform() { state = state * 16807 % 2147483647; return state / 2147483647 }
BEGIN {
    if (kind == "permutahedron") {
        # Any k coordinates sum to at least 1 + ... + k. The last is the total less the others.
        header("H", 2 ^ m - 2, m)
        for (set = 1; set < 2 ^ m - 1; set++) {
            last = int(set / 2 ^ (m - 1)); size = last; row = ""
            for (i = 0; i < m - 1; i++) { bit = int(set / 2 ^ i) % 2; size += bit; row = row " " bit - last }
            print (last * m * (m + 1) - size * (size + 1)) / 2 row
        }
    } else if (kind == "cyclic") {
        header("V", m, d + 1)
        for (t = -int(m / 2); t < m - int(m / 2); t++)
            for (i = 0; i <= d; i++) printf "%.0f%s", t ^ i, i < d ? " " : "\n"
    } else if (kind == "random") {
        header("H", m, d + 1); state = 1
        for (plane = 0; plane < m; plane++) {
            square = 0; row = ""
            for (i = 0; i < d; i++) { a = int(2001 * uniform()) - 1000; square += a * a; row = row " " a }
            print int(sqrt(square)) row
        }
    } else {
        print "no such polytope: " kind >"/dev/stderr"; exit 1
    }
    print "end"
}'
