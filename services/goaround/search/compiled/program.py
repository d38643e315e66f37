"""The compiled search's one entry point."""

from goaround.search.compiled.anneal import anneal, reweigh
from goaround.search.compiled.journal import begin
from goaround.search.compiled.loading import load
from goaround.search.compiled.state import Search
from goaround.search.compiled.view import opener
from goaround.solving.jit import entry

LOAD, ANNEAL, REWEIGH = range(3)

_open = opener(Search)


@entry
def run(address: int, command: int, first: int, second: int) -> None:
    s = _open(address)
    begin(s)
    if command == LOAD:
        load(s)
    elif command == ANNEAL:
        anneal(s, first, second)
    else:
        reweigh(s, first, second)
