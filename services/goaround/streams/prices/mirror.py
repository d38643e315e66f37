"""The desk's day, kept up to date from the rows that the desk stores.

So prices rest on the very events that the desk let in and the very plan that it accepted, however
long ago the feeds' own topics dropped them.
"""

import json

from goaround.messages import events as e
from goaround.messages.parsing import stored_event
from goaround.streams.airline import Airline, Carried
from goaround.streams.ledger import Ledger, Rows
from goaround.streams.plan_book import PlanBook
from goaround.streams.projection import Projection
from goaround.streams.trigger import Agenda

_OUR_OWN = ("bid_price/", "prices_confirmed/")


class Mirror:
    def __init__(self) -> None:
        self._airline = Airline()
        self._ledger = Ledger(self._airline.changed)
        self._day = Projection(self._airline, self._ledger)
        self._agenda = Agenda()
        self._pages: dict[str, str] = {}  # of the open plans and the accepted one
        self._acceptances = 0

    @property
    def loading(self) -> bool:
        """The schedule that the settings announce is still on its way."""
        expected = self._airline.settings.expect
        return bool(expected) and self._agenda.loaded != expected

    def day(self) -> Projection:
        """By the desk's clock, which stands still while the desk is away."""
        self._day.update(self._airline.now(self._agenda.wall))
        return self._day

    def follow(self, rows: Rows) -> bool:
        """Take all the desk's rows, or those that have changed. True if prices may depend on it."""
        before = self._agenda.wall, self.loading, self._acceptances
        news = False
        plans: dict[str, str] = {}
        for row, text in rows.items():
            table, _, name = row.partition("/")
            if table == "event":
                news |= self._file(name, None if text is None else stored_event(text))
            elif text is None:
                self._drop(table, name)
            elif table == "earlier":
                version = stored_event(text)
                self._ledger.remember(version.key, version)
                news = True
            elif table == "carried":
                self._airline.carried[name] = Carried.model_validate_json(text)
                self._airline.touched.everything = True
            elif table == "agenda":
                self._agenda = Agenda.model_validate_json(text)
            elif table == "page":
                self._pages[name] = text
            elif table == "plan":
                plans[name] = text
        self._follow_accepted(plans)
        self._ledger.rows.clear()
        return news or before != (self._agenda.wall, self.loading, self._acceptances)

    def _file(self, key: str, event: e.Event | None) -> bool:
        held = self._ledger.held.get(key)
        if event == held or key.startswith(_OUR_OWN):
            return False
        if event is None or not self._ledger.file(key, event):
            self._ledger.forget(key)
            if event is not None:  # older than ours, which the desk had therefore retired
                self._ledger.file(key, event)
        return True

    def _drop(self, table: str, name: str) -> None:
        """The ledger drops a disruption's earlier versions by itself."""
        if table == "page":
            self._pages.pop(name, None)
        elif table == "carried":
            self._airline.carried.pop(name, None)

    def _follow_accepted(self, plans: dict[str, str]) -> None:
        turns = {json.loads(text)["accepted"]: name for name, text in plans.items()}
        if (last := max(turns, default=0)) > self._acceptances:
            name, self._acceptances = turns[last], last
            PlanBook(self._day).restore({}, {name: plans[name]}, dict(self._pages))
