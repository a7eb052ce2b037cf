"""The plan's JSON Schema, for editors. `make schema` writes it beside this file."""

from __future__ import annotations

import json
from pathlib import Path

from comparisons.methods import METHODS
from comparisons.plan import loader
from comparisons.plan.output_reader import COMMON
from comparisons.plan.production_options import PASS_OVER
from comparisons.syntax.options import TEXT, TEXTS, VARIABLE, Schema, schema_of
from comparisons.syntax.steps import STEPS

SCHEMA_FILE = Path(__file__).with_name("plan.schema.json")
_OBJECT: Schema = {"type": "object"}


def _ref(name: str) -> Schema:
    return {"$ref": f"#/$defs/{name}"}


def _object(properties: dict[str, Schema], *required: str) -> Schema:
    schema = {"type": "object", "properties": properties, "additionalProperties": False}
    return {**schema, "required": list(required)} if required else schema


def _list_of(item: Schema) -> Schema:
    nested = {"type": "array", "items": item}
    return {"anyOf": [VARIABLE, {"type": "array", "items": {"anyOf": [VARIABLE, item, nested]}}]}


def _named(value: Schema) -> Schema:
    return {"anyOf": [VARIABLE, {**_OBJECT, "additionalProperties": {"anyOf": [VARIABLE, value]}}]}


def _output() -> Schema:
    """Any method's option may stand here, since `defaults` may supply `method`."""
    shapes: dict[str, list[Schema]] = {}
    for record in (COMMON, *(method.options for method in METHODS.values())):
        for key, shape in record.schema()["properties"].items():
            shapes[key] = shapes.get(key, []) + [shape] * (shape not in shapes.get(key, []))
    properties = {key: {"anyOf": found} if found[1:] else found[0] for key, found in shapes.items()}
    properties["method"] = {"anyOf": [{"enum": list(METHODS)}, VARIABLE]}
    return _object({**properties, "for_each": _ref("for_each")})


def plan_schema() -> Schema:
    repeated = {"for_each": _ref("for_each"), "defaults": {"anyOf": [_ref("output"), VARIABLE]}}
    given = {"with": {"anyOf": [_OBJECT, VARIABLE]}}
    steps = {name: schema_of(kind) for name, kind in STEPS.items()}
    derived = {**loader.DERIVED.schema()["properties"], "steps": _list_of(_ref("step"))}
    include = {"anyOf": [{"type": "string"}, _object({"file": {"type": "string"}, **given})]}
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "A sap-parity plan, or a file that one includes",
        **_object(
            {
                **loader.SETTINGS.schema()["properties"],
                "variables": _OBJECT,
                "include": {"anyOf": [include, {"type": "array", "items": include}]},
                "datasets": _named({"anyOf": [loader.INPUT.schema(), _object(derived, "from")]}),
                "populations": _named(loader.POPULATION.schema()),
                "sections": _named(loader.SECTION.schema()),
                "readings": _named(TEXT.schema()),
                "pass_over": schema_of(PASS_OVER),
                "labels": _named(TEXTS.schema()),
                "defaults": repeated["defaults"],
                "outputs": _ref("outputs"),
            }
        ),
        "$defs": {
            "variable": {"type": ["string", "null"], "pattern": r"\$"},
            "for_each": {"anyOf": [_OBJECT, VARIABLE]},
            "step": _object({**steps, "for_each": _ref("for_each")}),
            "output": _output(),
            "outputs": _list_of(
                {
                    "anyOf": [
                        _ref("output"),
                        _object({"outputs": _ref("outputs"), **repeated}, "outputs"),
                        _object({"include": {"type": "string"}, **given, **repeated}, "include"),
                    ]
                }
            ),
        },
    }


def _lines(value: object, depth: int = 0) -> str:
    """JSON with a line for each key of a plan, so that a change to one reads as one."""
    if not isinstance(value, dict) or not value or depth == 4:
        return json.dumps(value)
    indent = "\n" + " " * depth
    pairs = [f"{indent} {json.dumps(k)}: {_lines(v, depth + 1)}" for k, v in value.items()]
    return f"{{{','.join(pairs)}{indent}}}"


if __name__ == "__main__":
    SCHEMA_FILE.write_text(_lines(plan_schema()) + "\n")
