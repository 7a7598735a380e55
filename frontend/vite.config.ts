import react from "@vitejs/plugin-react";
import { defineConfig } from "vite";

const server = "http://127.0.0.1:8000";

export default defineConfig({
  plugins: [react()],
  build: {
    outDir: "../backend/macrodesk/service/static",
    emptyOutDir: true,
    // The content security policy takes no font from a data address.
    assetsInlineLimit: 0,
    license: { fileName: "licences.md" },
    reportCompressedSize: false,
    // Plotly is one large file, loaded only when a chart is first drawn.
    chunkSizeWarningLimit: 1500,
  },
  server: { proxy: { "/api": server, "/sign-in": server } },
});
