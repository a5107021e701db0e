"""A job program for Golomb rulers: gwalk search --results rulers.txt -- python3 examples/rulers.py 7 25"""

import sys

import gwalk_trees as gw

marks, length = map(int, sys.argv[1:])


def children(ruler: tuple[int, ...], found: gw.Found) -> list[tuple[int, ...]]:
    if len(ruler) == marks:
        found.result(" ".join(map(str, ruler)))
        return []
    used = {b - a for a in ruler for b in ruler}
    later = range(ruler[-1] + 1, length + 1)
    return [(*ruler, new) for new in later if used.isdisjoint(new - a for a in ruler)]


gw.serve(children, root=(0,))
