"""TLS and SASL, on a real broker with certificates made here."""

from contextlib import closing
from dataclasses import replace
from uuid import uuid4

import psutil
import pytest
import trustme
from kafka import KafkaAdminClient
from kafka.admin import ScramMechanism, UserScramCredentialUpsertion

from goaround.runtime.servers.child import free_port
from goaround.runtime.servers.kafka import KafkaServer
from goaround.runtime.servers.system import System
from goaround.transport import admin, topics
from goaround.transport.errors import BadSetting, Unreachable
from goaround.transport.publisher import Publisher
from goaround.transport.reader import Reader
from goaround.transport.settings import Connection

PASSWORD = "correct-horse-battery"
WAYS = ("client certificate", "PLAIN", "SCRAM-SHA-512")


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("secure")
    authority = trustme.CA()
    authority.cert_pem.write_to_path(folder / "ca.pem")
    trustme.CA().cert_pem.write_to_path(folder / "other-ca.pem")
    client = authority.issue_cert("ops.example")
    client.cert_chain_pems[0].write_to_path(folder / "client.pem")
    client.private_key_pem.write_to_path(folder / "client.key")
    server = authority.issue_cert("127.0.0.1")
    (folder / "broker.pem").write_bytes(pkcs8(server) + server.cert_chain_pems[0].bytes())
    return folder


def pkcs8(certificate):
    """The only form of key that Kafka reads."""
    from cryptography.hazmat.primitives import serialization as s

    key = s.load_pem_private_key(certificate.private_key_pem.bytes(), None)
    return key.private_bytes(s.Encoding.PEM, s.PrivateFormat.PKCS8, s.NoEncryption())


@pytest.fixture(scope="module")
def ports():
    return {"SSL": free_port(), "SASL_SSL": free_port()}


@pytest.fixture(scope="module")
def broker(folder, ports):
    module = "org.apache.kafka.common.security"
    settings = {
        "ssl.keystore.type": "PEM",
        "ssl.keystore.location": str(folder / "broker.pem"),
        "ssl.truststore.type": "PEM",
        "ssl.truststore.location": str(folder / "ca.pem"),
        "listener.name.ssl.ssl.client.auth": "required",
        "sasl.enabled.mechanisms": "PLAIN,SCRAM-SHA-512",
        "listener.name.sasl_ssl.plain.sasl.jaas.config": (
            f'{module}.plain.PlainLoginModule required user_ops="{PASSWORD}";'
        ),
        "listener.name.sasl_ssl.scram-sha-512.sasl.jaas.config": (
            f"{module}.scram.ScramLoginModule required;"
        ),
    }
    server = KafkaServer(folder / "kafka", listeners=ports, settings=settings).start()
    try:
        with closing(admin.connect(KafkaAdminClient, Connection(server.address))) as client:
            user = UserScramCredentialUpsertion("ops", ScramMechanism.SCRAM_SHA_512, PASSWORD)
            client.alter_user_scram_credentials([user])
        yield server
    finally:
        server.kill()


@pytest.fixture
def ways(broker, folder, ports):
    trusting = {"ca_file": str(folder / "ca.pem"), "prefix": f"{uuid4().hex[:8]}."}
    mine = {"cert_file": str(folder / "client.pem"), "key_file": str(folder / "client.key")}
    tls = Connection(f"127.0.0.1:{ports['SSL']}", protocol="SSL", **mine, **trusting)
    login = {"protocol": "SASL_SSL", "username": "ops", "password": PASSWORD}
    plain = Connection(f"127.0.0.1:{ports['SASL_SSL']}", **login, **trusting)
    return dict(zip(WAYS, [tls, plain, replace(plain, mechanism="SCRAM-SHA-512")], strict=True))


def test_the_broker_listens_on_loopback_only(broker, ports):
    open_ports = psutil.Process(broker.pid).net_connections()
    listening = [port.laddr for port in open_ports if port.status == psutil.CONN_LISTEN]
    assert {address.ip for address in listening} == {"127.0.0.1"}
    assert len(listening) == len(ports) + 2  # and the plain one, and the controller's


def answered(reader):
    return any(b"not_json" in record.value for record in reader.poll(0.5))


@pytest.mark.parametrize("way", WAYS)
def test_the_stream_worker_and_its_feed_log_in(ways, way, tmp_path):
    """kafka-python sends and reads; Faust must log in to read the event and to answer it."""
    debug = {"GOAROUND_LOG_LEVEL": "debug"}
    system = System(tmp_path, ways[way], services=["streams"], restart=False, environment=debug)
    with system, Publisher(ways[way]) as feed, Reader(ways[way], [topics.DEAD_LETTERS]) as reader:
        feed.publish(topics.MOVEMENTS, b"not an event")
        system.members["streams"].wait_until(lambda: answered(reader), 120)
        assert PASSWORD not in " ".join(psutil.Process(system.pids["streams"]).cmdline())
    assert PASSWORD not in (system.logs / "streams.log").read_text()


@pytest.mark.parametrize(
    ("way", "change", "error", "words"),
    [
        ("PLAIN", {"password": "wrong-horse"}, BadSetting, "refused the login of 'ops'"),
        ("SCRAM-SHA-512", {"password": "wrong-horse"}, BadSetting, "refused the login of 'ops'"),
        ("PLAIN", {"mechanism": "SCRAM-SHA-256"}, BadSetting, "does not offer SCRAM-SHA-256"),
        ("PLAIN", {"ca_file": None}, BadSetting, "certificate .* is not trusted"),
        (WAYS[0], {"cert_file": None, "key_file": None}, Unreachable, "KAFKA_CERT_FILE"),
    ],
)
def test_a_refusal_says_what_to_check(ways, way, change, error, words, caplog):
    with pytest.raises(error, match=words) as caught:
        admin.check(
            replace(ways[way], **change),
            patience=30 if "login" in words or "offer" in words else 0.5,
        )
    assert "horse" not in str(caught.value) + caplog.text


def test_another_authority_or_another_name_is_not_trusted(ways, folder, ports):
    for change in (
        {"ca_file": str(folder / "other-ca.pem")},
        {"kafka": f"localhost:{ports['SSL']}"},
    ):
        with pytest.raises(BadSetting, match="not trusted"):
            admin.check(replace(ways[WAYS[0]], **change), patience=0.5)
