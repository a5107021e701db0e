"""Searches other people's code, whose counts are known, as job programs.

Usage: python3 tests/others.py [GWALK]. It needs the Python packages gwalk_trees, chess and networkx.
"""

import subprocess
import sys

import gwalk_trees as gw

KIWIPETE = "r3k2r/p1ppqpb1/bn2pnp1/3PN3/1p2P3/2N2Q1p/PPPBBPPP/R3K2R w KQkq - 0 1"


def perft() -> None:
    import chess

    def children(moves: tuple[str, ...], found: gw.Found) -> list[tuple[str, ...]]:
        if len(moves) == 3:
            found.result(moves)
            return []
        board = chess.Board(KIWIPETE)
        for move in moves:
            board.push_uci(move)
        return [(*moves, move.uci()) for move in board.legal_moves]

    gw.serve(children, root=())


def paths() -> None:
    import networkx

    grid = networkx.grid_2d_graph(5, 5)

    def children(path: list[tuple[int, int]], found: gw.Found) -> list[list[tuple[int, int]]]:
        if path[-1] == (4, 4):
            found.result(path)
            return []
        return [[*path, step] for step in grid[path[-1]] if step not in path]

    gw.serve(children, root=[(0, 0)])


KNOWN = {"perft": (perft, 97_862), "paths": (paths, 8512)}

if sys.argv[1:2] == ["--serve"]:
    KNOWN[sys.argv[2]][0]()
else:
    gwalk = sys.argv[1] if sys.argv[1:] else "target/release/gwalk"
    for name, (_, known) in KNOWN.items():
        command = [gwalk, "search", "--results", "-", "--", sys.executable, __file__, "--serve", name]
        lines = subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout.splitlines()
        if not len(lines) == len(set(lines)) == known:
            sys.exit(
                f"{name}: {len(lines)} results, of which {len(set(lines))} differ, and {known} are known"
            )
        print(f"{name}: {known} results, each once")
