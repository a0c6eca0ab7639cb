"""The mean force that folds a closed column along its axis, slowly and at impact speed."""
