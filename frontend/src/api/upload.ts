import { useMutation, useQueryClient } from "@tanstack/react-query";
import { api, unwrap, type Schemas } from "./client";

export const DATA_FILES = ".csv,.tsv,.txt";

export function useUpload(onStored: (vintage: Schemas["VintageDetail"]) => void) {
  const client = useQueryClient();
  return useMutation({
    mutationFn: (upload: { file: File; name?: string; simulated?: boolean }) => {
      const form = new FormData();
      form.set("file", upload.file);
      if (upload.name) form.set("name", upload.name);
      if (upload.simulated) form.set("simulated", "true");
      return unwrap(api.POST("/api/v1/datasets", { body: { file: "" }, bodySerializer: () => form }));
    },
    onSuccess: async (vintage) => {
      await client.invalidateQueries({ queryKey: ["datasets"] });
      onStored(vintage);
    },
  });
}
