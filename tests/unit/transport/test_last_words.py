import socket
from types import SimpleNamespace

import pytest

from goaround.transport import admin


@pytest.mark.parametrize("transport", [admin.KafkaTCPTransport, admin.KafkaSSLTransport])
def test_an_answer_that_comes_with_the_hang_up_is_read_before_it(transport):
    ours, brokers = socket.socketpair()
    with ours:
        with brokers:
            brokers.sendall(b"refused")
        line = SimpleNamespace(_sock=ours)
        assert transport._sock_recv(line) == (b"refused", None)
        data, error = transport._sock_recv(line)
    assert data == b"" and "disconnected" in str(error)
