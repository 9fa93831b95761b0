export default async function stopPostgres() {
  for (const cleanUp of globalThis.testCleanUps) await cleanUp();
}
