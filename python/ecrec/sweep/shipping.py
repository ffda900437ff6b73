"""Pickles that a worker can load without the user's own modules."""

import inspect
import io
import pickle
import threading
from typing import Any

import cloudpickle

from ecrec.user_code import is_users

_PICKLING = threading.Lock()


def pickled(value: object) -> bytes:
    """`value`, with the code of the user's own modules, which the workers may not have."""

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        def reducer_override(self, part: object) -> Any:
            if inspect.isfunction(part) or inspect.isclass(part) or inspect.ismodule(part):
                module = inspect.getmodule(part)
                if module and module.__name__ not in known and is_users(module):
                    cloudpickle.register_pickle_by_value(module)
                    known.add(module.__name__)
                    added.append(module)
            return super().reducer_override(part)

    added: list[Any] = []
    with _PICKLING, io.BytesIO() as file:
        known = cloudpickle.list_registry_pickle_by_value()
        try:
            Pickler(file).dump(value)
        except (pickle.PicklingError, TypeError) as error:
            raise TypeError(f"the problem cannot be sent to the workers: {error}") from error
        finally:
            for module in added:
                cloudpickle.unregister_pickle_by_value(module)
        return file.getvalue()
