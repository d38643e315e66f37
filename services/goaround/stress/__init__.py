"""Many sampled bad days through the recovery engine, to tell how well a plan recovers."""
