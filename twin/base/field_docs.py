"""The docstrings under a model's fields, as those fields' descriptions.

pydantic can read them too, but its way of finding a class's source took a seventh of a cold check.
"""

import ast
import inspect
import linecache
import re
import sys
from itertools import pairwise

from pydantic import BaseModel


def describe_fields(model: type[BaseModel]) -> None:
    """Give each field that has no description its docstring. The model is a class at the top level of its module."""
    module = sys.modules.get(model.__module__)
    source = "".join(linecache.getlines(getattr(module, "__file__", ""), getattr(module, "__dict__", None)))
    # The class runs up to the next line that is neither indented nor the end of its list of bases.
    found = re.search(rf"^class {re.escape(model.__qualname__)}\b.*\n(?:[ )].*\n|\n)*", source, re.MULTILINE)
    if not found or '"""' not in found[0]:
        return
    for definition in ast.parse(found[0]).body:
        for above, below in pairwise(getattr(definition, "body", ())):
            match above, below:
                case ast.AnnAssign(target=ast.Name(id=name)), ast.Expr(value=ast.Constant(value=str(text))):
                    if (field := model.model_fields.get(name)) and field.description is None:
                        field.description = inspect.cleandoc(text)
