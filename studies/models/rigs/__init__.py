"""The test rigs. Each is a function from a member to its mesh, supports and loading."""
