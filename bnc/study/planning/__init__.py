"""A planner's question: the best network, what it saves, and what outages do to it."""
