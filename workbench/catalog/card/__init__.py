"""From the camera card: frames, their passes and places, and the whales cropped from them."""
