"""A digest of a prepared shell case, by which a variant that changes nothing is found without solving it."""

import hashlib
import io
import pickle
from dataclasses import replace

from studies.models.model import ShellCase


def fingerprint(case: ShellCase) -> bytes:
    """Equal only for cases with the same model in the same rig, whatever their notes say."""
    model = case.model
    # Each element's own steel counts, not its number: a corner may be given a copy of the flats' steel.
    steels = [digest(material) for material in model.materials]
    arrays = vars(model) | {"materials": None, "material": [steels[index] for index in model.material]}
    return digest((arrays, replace(case.rig, notes=())))


def digest(value: object) -> bytes:
    """The pickle is only hashed. It is never stored or loaded."""
    content = io.BytesIO()
    pickler = pickle.Pickler(content)
    pickler.fast = True  # by value alone, however the objects are shared
    pickler.dump(value)
    return hashlib.sha256(content.getvalue()).digest()
