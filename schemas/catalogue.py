"""Which message crosses which topic."""

from pydantic import BaseModel

from goaround.messages import events, kernels, live, rounds, tasks
from goaround.transport import topics
from goaround.transport.topics import Topic

INCOMING = (*topics.FEEDS, topics.COMMANDS)
PUBLIC = (
    *INCOMING,
    topics.PRICES,
    *(topics.PLANS, topics.ALERTS, topics.PROGRESS, topics.HEALTH, topics.DEAD_LETTERS),
)

# These name their own topic.
_ADDRESSED: tuple[type[events.Event] | type[live.LiveMessage], ...] = (
    *events.KINDS.values(),
    *(live.RecoveryRequest, live.PlanProposal, live.PlanStatus),
    *(live.Alert, live.Progress, live.Health, live.DeadLetter),
)
_BETWEEN_SOLVERS: dict[Topic, tuple[type[BaseModel], ...]] = {
    topics.PROPOSALS: (rounds.Proposal, kernels.Order),
    topics.TURNS: (rounds.Turns,),
    topics.CUTS: (rounds.Cuts, kernels.Order),
    topics.TASKS: (kernels.Order, kernels.KernelSearch),
    topics.RESULTS: (
        *(kernels.Snapshot, kernels.RollCall, kernels.Presence),
        *(tasks.Answer, kernels.KernelResult),
    ),
}

CARRIED: dict[Topic, tuple[type[BaseModel], ...]] = {
    topic: (
        *(model for model in _ADDRESSED if model.topic == topic.name),
        *_BETWEEN_SOLVERS.get(topic, ()),
    )
    for topic in topics.ALL
}
