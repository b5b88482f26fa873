"""Find, without running a notebook, the cells that need something the student edition lacks."""

import ast
import dis
from types import CodeType

from project.course import tags

from plcourse.teaching.editions import gives_answers

READS = ("LOAD_NAME", "LOAD_GLOBAL")
BINDS = ("STORE_NAME", "STORE_GLOBAL", "DELETE_NAME")


def globals_read(code):
    names = {one.argval for one in dis.get_instructions(code) if one.opname in READS}
    inner = (globals_read(one) for one in code.co_consts if isinstance(one, CodeType))
    return names.union(*inner)


def events(source):
    """Yield ("read", "bind" or "change", name, the globals that a call of it reads), in order."""
    for statement in ast.parse(source).body:
        code = compile(ast.Module([statement], []), "<cell>", "exec")
        is_def = isinstance(statement, ast.FunctionDef)
        is_lambda = isinstance(getattr(statement, "value", None), ast.Lambda)
        on_call = globals_read(code) if is_def or is_lambda else set()
        for one in dis.get_instructions(code):
            if one.opname in READS:
                yield "read", one.argval, set()
            elif one.opname in BINDS:
                yield "bind", one.argval, on_call
            elif isinstance(one.argval, CodeType) and not is_def:
                yield from (("read", name, set()) for name in globals_read(one.argval))
        for node in () if is_def else ast.walk(statement):
            match node:  # such as table["key"] = 1
                case ast.Subscript(ast.Name(name), ctx=ast.Store()):
                    yield "change", name, set()
                case ast.Attribute(ast.Name(name), ctx=ast.Store()):
                    yield "change", name, set()


def names_missing_for_students(cells):
    """Return each (cell's position, name) whose value came from a stub or a removed cell.

    A stub may read what it has bound itself. A function reads its globals when it is named.
    """
    binder, on_call, faults = {}, {}, set()
    for position, cell in enumerate(cells):
        for event, name, reads in events(cell.source) if cell.cell_type == "code" else ():
            if event == "bind":
                binder[name], on_call[name] = position, reads
            elif event == "change":
                if not is_lesson(cell):
                    binder[name] = position
            elif not gives_answers(cell):
                for used in reached(name, on_call) & binder.keys():
                    if binder[used] != position and not is_lesson(cells[binder[used]]):
                        faults.add((position, used))
    return faults


def is_lesson(cell):
    return not gives_answers(cell) and "exercise" not in tags(cell)


def reached(name, on_call):
    found, unread = set(), {name}
    while unread:
        found |= unread
        unread = set().union(*(on_call.get(one, ()) for one in unread)) - found
    return found
