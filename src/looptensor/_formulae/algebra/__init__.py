"""Numbers, indices, determinants and the kinematics of a loop."""
