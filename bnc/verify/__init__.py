"""The checker. It imports only bnc.data, so that it shares no mistake with the solver."""
