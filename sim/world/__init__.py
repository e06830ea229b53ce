"""What is true: the field, the robot's body and mechanisms, the fuel and the referee."""
