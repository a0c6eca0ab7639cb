"""What people read: the terminal, the pages and the 3D views."""
