/** This cannot run here, or not with this workload. It is listed with the reason, and is no failure. */
export class Unavailable extends Error {
  override name = "Unavailable";
}

/** Awaits the import of something that needs `packages`, on which this package does not depend. */
export async function optional<Module>(packages: string, importing: Promise<Module>): Promise<Module> {
  try {
    return await importing;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "ERR_MODULE_NOT_FOUND") throw error;
    throw new Unavailable(`it needs "npm install ${packages}"`);
  }
}
