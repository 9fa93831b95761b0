import { SqlMigration } from './sql-migration';

export class CheaperReadings1797700057000 extends SqlMigration {
  protected readonly sql = `
    -- These keys were checked for each row, which cost as much as storing it. Readings are written only while their
    -- site is locked, so a series cannot vanish meanwhile. A trigger does what ON DELETE CASCADE did.
    ALTER TABLE readings DROP CONSTRAINT readings_series_id_fkey;
    ALTER TABLE reading_summaries DROP CONSTRAINT reading_summaries_series_id_fkey;

    CREATE FUNCTION delete_readings_of_series() RETURNS trigger LANGUAGE plpgsql AS $$
    BEGIN
      DELETE FROM readings WHERE series_id = OLD.id;
      DELETE FROM reading_summaries WHERE series_id = OLD.id;
      RETURN NULL;
    END $$;
    CREATE TRIGGER delete_readings AFTER DELETE ON series FOR EACH ROW EXECUTE FUNCTION delete_readings_of_series();
  `;
}
