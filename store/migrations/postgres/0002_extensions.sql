-- An extension serves the whole database, so dropping this schema must not take it along.
-- Where it cannot be moved it is dropped, unless something else uses it. A search then reads more rows.
DO $$ BEGIN
    IF EXISTS (SELECT 1 FROM pg_extension WHERE extname = 'pg_trgm' AND extnamespace = 'foreclick'::regnamespace) THEN
        BEGIN
            ALTER EXTENSION pg_trgm SET SCHEMA public;
        EXCEPTION WHEN insufficient_privilege OR invalid_schema_name THEN
            DROP INDEX IF EXISTS tracked_by_words;
            DROP EXTENSION pg_trgm;
        END;
    END IF;
EXCEPTION WHEN insufficient_privilege OR dependent_objects_still_exist THEN NULL;
END $$;
