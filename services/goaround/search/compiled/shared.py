"""The rules that plain Python also runs, as routines."""

from goaround.problem import duty, hangars
from goaround.problem import owed as rights
from goaround.search.compiled.routine import routine
from goaround.solving.jit import borrowed

_duty = borrowed(duty, routine)
take_flight, price_last_stay = _duty.take_flight, _duty.price_last_stay
land_by, rested_by = _duty.land_by, _duty.rested_by
has_room = borrowed(hangars, routine).has_room
owed = borrowed(rights, routine).owed
