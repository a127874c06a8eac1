import tomllib

from twin.examples import example_text


def pump_job(*, tool=None, **part):
    job = tomllib.loads(example_text("pump-gear"))
    return job | {"tool": job["tool"] | (tool or {}), "part": job["part"] | part}
