"""What the stream worker reads, and where it keeps its table."""

from goaround.transport import topics
from goaround.transport.topics import MIB, Topic

GROUP = "streams"
INPUTS = (*topics.FEEDS, topics.PRICES, topics.PLANS, topics.COMMANDS)


class _Changelog(Topic):
    def configs(self) -> dict[str, str]:
        # Only a closed segment is compacted, and a restart reads all that is not.
        return super().configs() | {"segment.bytes": str(64 * MIB), "segment.ms": "600000"}


CHANGELOG = _Changelog("streams.changelog", "the live state", 1, 48 * MIB, retention_ms=None)
