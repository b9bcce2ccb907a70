-- The bounds for buses with slaves have been corrected, so a stored verdict on one may no longer stand.
-- The service works each word out again from its revision when it next starts.
DELETE FROM revision_outcomes;
