"""The private part of the API, for a screen: pages of lists, trials before saving, and acts on what was seen.

It returns plain rows, whose phrases can still be said in Korean. None of it is in `fleetram.__all__`.
"""
