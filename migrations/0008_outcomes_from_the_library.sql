-- The library now decides the verdict, and is stricter than the words stored so far.
-- They are derived from each revision's plan and result, so the service works each out again when it next starts.
DELETE FROM revision_outcomes;
