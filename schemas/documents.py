"""JSON Schema for each message, AsyncAPI for the topics, and OpenAPI for the console."""

import inspect
import json
from typing import Any

from pydantic import BaseModel
from pydantic.json_schema import GenerateJsonSchema

from goaround import __version__
from goaround.console.app import make_app
from goaround.messages.events import Event
from goaround.messages.parsing import EVENT_BYTES
from goaround.transport import codec, topics
from goaround.transport.settings import LOCAL_KAFKA
from goaround.transport.topics import Topic
from schemas.catalogue import CARRIED, INCOMING, PUBLIC

Json = dict[str, Any]

_DRAFT_07 = "http://json-schema.org/draft-07/schema#"  # the one that AsyncAPI 3 builds on
_ABOUT = (
    "A value is one JSON object in UTF-8, and its `kind` says which message it is. "
    f"A value that Goaround sends is gzipped if it is over {codec.COMPRESS_OVER:,} bytes. "
    "Only on ops.telex may it also be a message's bare text. "
    f"A feed's value is never gzipped, and is at most {EVENT_BYTES:,} bytes. "
    "Delivery is at least once. GOAROUND_TOPIC_PREFIX, if set, stands before every address."
)


def documents() -> dict[str, str]:
    """The text of each file, by its path in schemas/."""
    files = {_file(model): message_schema(model) for held in CARRIED.values() for model in held}
    files["asyncapi.json"] = asyncapi()
    files["openapi.json"] = make_app(None, None).openapi()
    return {name: json.dumps(content, indent=2) + "\n" for name, content in files.items()}


class _Draft07(GenerateJsonSchema):
    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def tuple_schema(self, schema: Any) -> Json:
        result = super().tuple_schema(schema)
        if "prefixItems" in result:
            result["items"] = result.pop("prefixItems")
        return result


def message_schema(model: type[BaseModel]) -> Json:
    schema = model.model_json_schema(
        ref_template="#/definitions/{model}",
        schema_generator=_Draft07,
        mode="validation" if issubclass(model, Event) else "serialization",
    )
    if "$defs" in schema:
        schema["definitions"] = schema.pop("$defs")
    # The codec labels every value, whether or not its model has such fields.
    label = {
        "kind": {"type": "string", "const": _kind(model)},
        "version": {"type": "integer", "const": codec.VERSION, "default": codec.VERSION},
    }
    schema["properties"] = label | schema["properties"] | label
    schema["required"] = list(dict.fromkeys(["kind", *schema.get("required", ())]))
    return {"$schema": _DRAFT_07, **schema}


def asyncapi() -> Json:
    return {
        "asyncapi": "3.0.0",
        "info": {"title": "Goaround", "version": __version__, "description": _ABOUT},
        "defaultContentType": "application/json",
        "servers": {"local": {"host": LOCAL_KAFKA, "protocol": "kafka"}},
        "channels": {topic.name: _channel(topic) for topic in topics.ALL},
        "operations": {
            f"{action}.{topic.name}": {
                "action": action,
                "channel": {"$ref": f"#/channels/{topic.name}"},
            }
            for topic in topics.ALL
            for action in _actions(topic)
        },
    }


def _actions(topic: Topic) -> tuple[str, ...]:
    if topic in INCOMING:
        return ("receive",)
    return ("send",) if topic in PUBLIC and topic is not topics.PRICES else ("send", "receive")


def _channel(topic: Topic) -> Json:
    note = "" if topic in PUBLIC else " Between Goaround's own parts: it may change in any release."
    settings: Json = {
        "cleanup.policy": topic.configs()["cleanup.policy"].split(","),
        "max.message.bytes": int(topic.configs()["max.message.bytes"]),
    }
    if topic.retention_ms is not None:
        settings["retention.ms"] = topic.retention_ms
    return {
        "address": topic.name,
        "description": f"{topic.purpose[0].upper()}{topic.purpose[1:]}.{note}",
        "messages": {_kind(model): _message(model) for model in CARRIED[topic]},
        "bindings": {
            "kafka": {
                "partitions": topic.partitions,
                "topicConfiguration": settings,
                "bindingVersion": "0.5.0",
            }
        },
    }


def _message(model: type[BaseModel]) -> Json:
    message: Json = {"name": _kind(model)}
    if model.__doc__:
        message["summary"] = inspect.cleandoc(model.__doc__).partition("\n")[0]
    payload = {
        "schemaFormat": "application/schema+json;version=draft-07",
        "schema": {"$ref": f"./{_file(model)}"},
    }
    return message | {"payload": payload}


def _kind(model: type[BaseModel]) -> str:
    (kind,) = codec.kinds_of(model)
    return kind


def _file(model: type[BaseModel]) -> str:
    return f"messages/{_kind(model)}.json"
