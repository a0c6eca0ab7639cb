"""Result folders, and the shell results that come with the package."""
