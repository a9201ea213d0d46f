import cors from "@fastify/cors";
import helmet from "@fastify/helmet";
import type { FastifyInstance } from "fastify";

/** Security headers on every answer, and CORS for the configured origins only. */
export async function setHeaders(app: FastifyInstance): Promise<void> {
  await app.register(helmet, {
    // The service speaks plain HTTP: whether to insist on HTTPS is for the proxy in front of it to say.
    strictTransportSecurity: false,
    contentSecurityPolicy: {
      directives: {
        upgradeInsecureRequests: null,
        fontSrc: ["'self'", "data:"],
        imgSrc: ["'self'", "data:", "blob:"],
        // Swagger UI, the HTML report and the plots all carry inline styles.
        styleSrc: ["'self'", "'unsafe-inline'"],
      },
    },
  });
  app.addHook("onRequest", async (request, reply) => {
    if (request.url.startsWith("/v1/")) reply.header("cache-control", "no-store");
  });

  if (app.config.corsOrigins.length === 0) return;
  await app.register(cors, {
    origin: app.config.corsOrigins,
    methods: ["GET", "HEAD", "POST", "DELETE"],
    exposedHeaders: ["location", "retry-after", "preference-applied", "x-request-id"],
    strictPreflight: false,
    maxAge: 600,
  });
}
