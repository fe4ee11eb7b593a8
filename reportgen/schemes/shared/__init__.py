"""What several schemes use.

settings      the keys `transfer`, `coefficients`, `drift` and `drop`
corrections   readings brought to reference conditions
drift         each standard's declared model
names         standards whose names are spelt in two ways
timetable     who has the standards when; `itinerary` is where they were measured
simulation    dates, conditions and digits; `simulated_readings` adds standards that go round
readings      the exhibits of dated readings
hub_diagram   the participants round the pilot
"""
