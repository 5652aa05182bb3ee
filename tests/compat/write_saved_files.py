"""Saves the cases of `saved_cases.py`, and records how the build that saved them goes on.

Run it with a release's own build installed, and give that release's commit:

    cd tests && python -m compat.write_saved_files fa4f4a2

A file that exists is left as it is.
"""

import json
import pickle
import sys

from compat import saved_cases as cases

FIRST_RELEASE = "efb802b"


def write(release):
    folder = cases.FIXTURES / release
    folder.mkdir(exist_ok=True)
    archives, pickles, states = cases.PLAIN_ARCHIVES, cases.PICKLES, cases.STATES
    if release != FIRST_RELEASE:
        archives = archives | cases.NAMED_ARCHIVES
        pickles, states = pickles | cases.LATER_PICKLES, states | cases.LATER_STATES
    record = folder / "answers.json"
    answers = json.loads(record.read_text()) if record.exists() else {}

    def missing(table, suffix):
        paths = ((folder / f"{name}{suffix}", case) for name, case in table.items())
        return [(path, case) for path, case in paths if not path.exists()]

    for path, make in missing(archives, ".archive"):
        make().save(path)
    for path, (make, _) in missing(pickles, ".pickle"):
        path.write_bytes(pickle.dumps(make(), protocol=4))
    for path, (options, table) in missing(states, ".state"):
        cases.reduce_with_state(path, table(cases.EARLIER), options)
    for path in sorted(folder.iterdir()):
        if path != record and path.name not in answers:
            answers[path.name] = cases.answers(path)
    lines = (f"{json.dumps(name)}: {json.dumps(answers[name])}" for name in sorted(answers))
    record.write_text("{\n" + ",\n".join(lines) + "\n}\n")


if __name__ == "__main__":
    write(sys.argv[1])
