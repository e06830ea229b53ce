"""PhotonVision cameras: their packets, and the poses that can be had from them."""
