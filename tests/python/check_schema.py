"""Prints the scenarios that a schema rejects. Arguments: the schema, then the scenarios."""

import json
import pathlib
import sys
import tomllib

import jsonschema

schema, *scenarios = map(pathlib.Path, sys.argv[1:])
schema = json.loads(schema.read_text(encoding="utf-8"))
jsonschema.Draft7Validator.check_schema(schema)
validator = jsonschema.Draft7Validator(schema)
documents = {path.name: tomllib.loads(path.read_text(encoding="utf-8")) for path in scenarios}
print(json.dumps([name for name, it in documents.items() if not validator.is_valid(it)]))
