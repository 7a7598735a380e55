import { useMutation } from "@tanstack/react-query";
import { api, unwrap } from "../api/client";
import { useChange } from "../api/queries";
import { Failure } from "../components/feedback";
import { FileButton } from "../components/fields";
import { Card } from "../components/Page";
import { Stacked, Table } from "../components/Table";
import { nameOf, ofRound, type EntryDetail, type Round } from "./rounds";

export function InExcel({ round, shown }: { round: Round; shown: EntryDetail }) {
  const entry = nameOf(shown);
  const send = (file: File, edits?: number) => {
    const form = new FormData();
    form.set("file", file);
    const params = { ...ofRound(round.id), query: { entry, edits, apply: edits !== undefined } };
    const body = { body: { file: "" }, bodySerializer: () => form };
    return unwrap(api.POST("/api/v1/rounds/{round_id}/assumptions.xlsx", { params, ...body }));
  };
  const preview = useMutation({ mutationFn: (file: File) => send(file) });
  const apply = useChange("rounds", (file: File) => send(file, preview.data?.edits), preview.reset);
  const [changes, file] = [preview.data?.changes, preview.variables];
  if (shown.run.status !== "succeeded") return null;
  return (
    <Card title="In Excel">
      <div className="row">
        <a
          className="button"
          href={`/api/v1/rounds/${round.id}/assumptions.xlsx?${new URLSearchParams({ entry })}`}
          download
        >
          Download the assumptions
        </a>
        <FileButton label="Upload them again" accept=".xlsx" onFile={preview.mutate} />
        <p className="muted">Nothing changes until you have seen what would.</p>
      </div>
      <Failure message={(preview.error ?? apply.error)?.message} />
      {changes?.length === 0 && <p>The workbook changes nothing.</p>}
      {file && !!changes?.length && (
        <>
          <Table
            label="What would change"
            words="all"
            headings={["What", "Change", "Before", "After"]}
            rows={changes.map((each) => [
              <Stacked under={[each.scenario, each.sheet].filter(Boolean).join(", ")}>{each.subject}</Stacked>,
              each.change,
              each.before,
              each.after,
            ])}
          />
          <button className="primary" disabled={apply.isPending} onClick={() => apply.mutate(file)}>
            Apply these changes
          </button>
        </>
      )}
    </Card>
  );
}
