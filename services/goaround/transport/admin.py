"""Reaching a broker, with a plain answer when that fails, and creating topics on it."""

import logging
import socket
import ssl
from collections.abc import Callable, Iterable
from contextlib import closing
from typing import Any, TypeVar

from kafka import KafkaAdminClient
from kafka import errors as kafka_errors
from kafka.net.compat import KafkaNetClient
from kafka.net.transport import KafkaSSLTransport, KafkaTCPTransport

from goaround.transport.errors import BadSetting, TransportError, Unreachable
from goaround.transport.settings import VARIABLES, Connection
from goaround.transport.topics import Topic

PATIENCE = 10.0  # seconds, for a first answer
_Client = TypeVar("_Client")
_BOOTSTRAP_LOG = logging.getLogger("kafka.net.manager")
_REFUSALS = (kafka_errors.SaslAuthenticationFailedError, kafka_errors.UnsupportedSaslMechanismError)

# Where no logging is set up, Python would print each of kafka-python's retries on the terminal.
logging.getLogger("kafka").addHandler(logging.NullHandler())


class _GiveUpOnRefusal(logging.Handler):
    """kafka-python logs a refused login and retries until it times out, which hides the cause
    and could lock an account. Raising from that log call ends its attempts with the cause."""

    def emit(self, record: logging.LogRecord) -> None:
        for value in record.args or ():
            if isinstance(value, _REFUSALS) and record.funcName == "_do_bootstrap":
                raise value


def _keep_last_words(transport: Any) -> None:
    """A broker hangs up as it refuses a login. kafka-python drops an answer that it reads together
    with the end of the stream, so hold the end back: the next read finds it again."""
    receive = transport._sock_recv

    def receive_first(self: Any) -> tuple[bytes, Exception | None]:
        data, error = receive(self)
        return data, None if data else error

    transport._sock_recv = receive_first


_keep_last_words(KafkaTCPTransport)
_keep_last_words(KafkaSSLTransport)


def connect(
    client: Callable[..., _Client],
    connection: Connection,
    patience: float = PATIENCE,
    **settings: Any,
) -> _Client:
    """A kafka-python client. Raises Unreachable or BadSetting, which say what to do."""
    networks: list[Any] = []

    def network(**config: Any) -> Any:
        networks.append(KafkaNetClient(**config))
        return networks[-1]

    settings |= {"kafka_client": network, "bootstrap_timeout_ms": int(patience * 1000)}
    watcher = _GiveUpOnRefusal()
    _BOOTSTRAP_LOG.addHandler(watcher)
    try:
        return client(**connection.client_arguments(), **settings)
    except (kafka_errors.KafkaError, OSError) as error:
        for opened in networks:  # a client that fails to start leaves its thread and sockets
            opened.close()
        raise _diagnose(connection, error) from None
    finally:
        _BOOTSTRAP_LOG.removeHandler(watcher)


def check(connection: Connection, patience: float = PATIENCE) -> None:
    """Return once a broker has answered a real request with these settings."""
    with closing(connect(KafkaAdminClient, connection, patience)) as admin:
        try:
            admin.list_topics()
        except kafka_errors.KafkaError as error:
            raise _diagnose(connection, error) from None


def create_missing(
    connection: Connection, topics: Iterable[Topic], replicas: int | None = None
) -> list[str]:
    with closing(connect(KafkaAdminClient, connection)) as admin:
        try:
            present = set(admin.list_topics())
            missing = {
                connection.named(topic.name): {
                    "num_partitions": topic.partitions,
                    "replication_factor": replicas or -1,
                    "configs": topic.configs(),
                }
                for topic in topics
                if connection.named(topic.name) not in present
            }
            if missing:
                _raise_refusals(admin.create_topics(missing, raise_errors=False))
                admin.wait_for_topics(list(missing), timeout_ms=60_000)
        except kafka_errors.KafkaError as error:
            raise Unreachable(f"the topics could not be created: {error}") from None
    return list(missing)


def _raise_refusals(response: dict[str, Any]) -> None:
    # Parts that start together race to create the topics, and losing is no failure.
    harmless = (0, kafka_errors.TopicAlreadyExistsError.errno)
    for topic in response["topics"]:
        if topic["error_code"] not in harmless:
            why = topic["error_message"] or kafka_errors.for_code(topic["error_code"]).__name__
            raise BadSetting(f"Kafka refused to create the topic {topic['name']}: {why}")


def _diagnose(connection: Connection, error: Exception) -> TransportError:
    """kafka-python reports most failures as a time-out, so look at the first broker ourselves."""
    where = f"Kafka at {connection.kafka}"
    if isinstance(error, kafka_errors.SaslAuthenticationFailedError):
        return BadSetting(
            f"{where} refused the login of {connection.username!r}: check "
            f"{VARIABLES['username']}, {VARIABLES['password']} and {VARIABLES['mechanism']}"
        )
    if isinstance(error, kafka_errors.UnsupportedSaslMechanismError):
        return BadSetting(
            f"{where} does not offer {connection.mechanism}: check {VARIABLES['mechanism']}"
        )
    try:
        _shake_hands(connection)
    except ssl.SSLCertVerificationError as failure:
        return BadSetting(
            f"the certificate of {where} is not trusted ({failure.verify_message}): "
            f"check the host's name and {VARIABLES['ca_file']}"
        )
    except (ssl.SSLError, ConnectionResetError):
        pass
    except OSError as failure:
        return Unreachable(
            f"{where} does not answer ({failure.strerror or failure}). Start it with "
            f"'goaround up', or give its address in {VARIABLES['kafka']}"
        )
    return Unreachable(
        f"{where} takes connections but does not answer over {connection.protocol}. It may be "
        f"starting; if not, check {VARIABLES['protocol']} and {VARIABLES['cert_file']}"
    )


def _shake_hands(connection: Connection) -> None:
    host, _, port = connection.servers[0].rpartition(":")
    host = host.strip("[]")
    with socket.create_connection((host, int(port)), timeout=5) as plain:
        if context := connection.ssl_context():
            context.wrap_socket(plain, server_hostname=host).close()
