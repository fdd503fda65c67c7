"""Prints docs/api.md, from the comments in proto/."""

import json
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

PACKAGE = "aula.v1"

HEAD = f"""# API reference

The package `{PACKAGE}`. `just api` writes this page from [`proto/`](../proto). For tokens, errors
and retries, see [Integration](integration.md).
"""

# The numbers of the fields of descriptor.proto, which make up the path to a comment.
MESSAGES, ENUMS, SERVICES = 4, 5, 6
MEMBERS, NESTED_MESSAGES, NESTED_ENUMS = 2, 3, 4


@dataclass(frozen=True)
class Node:
    """A part of a file, and the way to its comment."""

    descriptor: dict[str, Any]
    comments: dict[tuple[int, ...], str]
    path: tuple[int, ...] = ()
    name: str = ""

    def children(self, key: str, number: int) -> Iterator["Node"]:
        for index, child in enumerate(self.descriptor.get(key, [])):
            name = f"{self.name}.{child['name']}".lstrip(".")
            yield Node(child, self.comments, (*self.path, number, index), name)

    @property
    def comment(self) -> str:
        text = " ".join(self.comments.get(self.path, "").split())
        return text.replace("|", r"\|").replace("<", "&lt;")


def read_files() -> Iterator[Node]:
    command = ["buf", "build", "proto", "--output", "-#format=json"]
    for file in json.loads(subprocess.check_output(command))["file"]:
        if file["package"] == PACKAGE:
            places = file["sourceCodeInfo"]["location"]
            commented = (place for place in places if "leadingComments" in place)
            yield Node(file, {tuple(it["path"]): it["leadingComments"] for it in commented})


def link(type_name: str) -> str:
    name = type_name.removeprefix(f".{PACKAGE}.")
    return f"`{name[1:]}`" if name == type_name else f"[{name}](#{name.lower().replace('.', '')})"


def section(node: Node, columns: list[str], rows: list[list[str]]) -> str:
    table = [columns, ["---"] * len(columns), *rows] if rows else []
    lines = ["| " + " | ".join(row) + " |" for row in table]
    return "\n".join([f"### {node.name}", "", node.comment, "", *lines]).rstrip() + "\n"


def service(node: Node) -> str:
    def row(method: Node) -> list[str]:
        it = method.descriptor
        takes = "stream of " * it.get("clientStreaming", False) + link(it["inputType"])
        gives = "stream of " * it.get("serverStreaming", False) + link(it["outputType"])
        return [f"`{it['name']}`", takes, gives, method.comment]

    rows = [row(method) for method in node.children("method", MEMBERS)]
    return section(node, ["Call", "Takes", "Gives", "Meaning"], rows)


def enum(node: Node) -> str:
    values = node.children("value", MEMBERS)
    rows = [[f"`{value.descriptor['name']}`", value.comment] for value in values]
    return section(node, ["Value", "Meaning"], rows)


def type_of(field: dict[str, Any]) -> str:
    name: str = field["type"]
    return link(field["typeName"]) if "typeName" in field else name.removeprefix("TYPE_").lower()


def message(node: Node) -> Iterator[str]:
    # A map is described as a list of entries, which are messages of a nested type.
    nested = list(node.children("nestedType", NESTED_MESSAGES))
    maps = {
        it.name: it.descriptor for it in nested if "mapEntry" in it.descriptor.get("options", {})
    }

    def row(field: Node) -> list[str]:
        it = field.descriptor
        kind = type_of(it)
        if entry := maps.get(it.get("typeName", "").removeprefix(f".{PACKAGE}.")):
            kind = "map from " + " to ".join(map(type_of, entry["field"]))
        elif it["label"] == "LABEL_REPEATED":
            kind = f"repeated {kind}"
        elif it.get("proto3Optional"):
            kind = f"optional {kind}"
        elif "oneofIndex" in it:
            kind = f"{kind}, one of `{node.descriptor['oneofDecl'][it['oneofIndex']]['name']}`"
        return [f"`{it['name']}`", kind, field.comment]

    rows = [row(field) for field in node.children("field", MEMBERS)]
    yield section(node, ["Field", "Type", "Meaning"], rows)
    for child in nested:
        if child.name not in maps:
            yield from message(child)
    yield from map(enum, node.children("enumType", NESTED_ENUMS))


def main() -> None:
    files = list(read_files())
    services = [service(node) for file in files for node in file.children("service", SERVICES)]
    types = [enum(node) for file in files for node in file.children("enumType", ENUMS)]
    for file in files:
        for node in file.children("messageType", MESSAGES):
            types.extend(message(node))
    parts = [HEAD, "## Services\n", *sorted(services), "## Types\n", *sorted(types)]
    print("\n".join(parts), end="")


if __name__ == "__main__":
    main()
