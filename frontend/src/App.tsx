import { useMutation, useQuery } from "@tanstack/react-query";
import { lazy, Suspense, useEffect } from "react";
import { Link, Navigate, Route, Routes, useLocation } from "react-router";
import { AccountPage } from "./accounts/AccountPage";
import { AdministrationPage } from "./accounts/AdministrationPage";
import { MeContext, useMe, type Me } from "./accounts/me";
import { SignIn } from "./accounts/SignIn";
import { api, ApiError, unwrap } from "./api/client";
import { Boundary } from "./components/Boundary";
import { Confirm, Dialog } from "./components/Dialog";
import { discardAll, keepDraftsOf } from "./components/drafts";
import { Empty, Failure, Loading, QueryFailure } from "./components/feedback";
import { Page } from "./components/Page";
import { CountriesPage } from "./countries/CountriesPage";
import { CountryPage } from "./countries/CountryPage";
import { DataPage } from "./data/DataPage";
import { ImportPage } from "./data/ImportPage";
import { chooseLanguage, LANGUAGE, speak, t, useCatalogue } from "./language";
import logo from "./logo.svg";
import { LibraryPage } from "./models/LibraryPage";
import { OverviewPage } from "./overview/OverviewPage";
import { RegressionPage } from "./regressions/RegressionPage";
import { EntryPage } from "./rounds/EntryPage";
import { RecordPage } from "./rounds/RecordPage";
import { EditRoundPage, NewRoundPage } from "./rounds/RoundForm";
import { RoundPage } from "./rounds/RoundPage";
import { RoundsPage } from "./rounds/RoundsPage";
import { ComparePage } from "./runs/ComparePage";
import { NewRunPage } from "./runs/NewRunPage";
import { RunPage } from "./runs/RunPage";
import { RunsPage } from "./runs/RunsPage";
import { SavedPage } from "./scenarios/SavedPage";
import { StudioPage } from "./scenarios/StudioPage";
import { NewSchedulePage, SchedulePage } from "./schedules/SchedulePage";
import { SchedulesPage } from "./schedules/SchedulesPage";

// These two bring the code editor with them.
const ModelPage = lazy(() => import("./models/ModelPage"));
const RecipesPage = lazy(() => import("./recipes/RecipesPage"));

const AREAS = {
  Overview: [""],
  Data: ["data", "countries", "recipes"],
  Models: ["models", "regressions"],
  Runs: ["runs"],
  Scenarios: ["scenarios"],
  Rounds: ["rounds"],
  Schedules: ["schedules"],
  Admin: ["administration"],
};

const FOR_VIEWERS = /^\/(account|rounds(\/(\d+|latest)(\/(forecast|scenarios|judgement|changes|report))?)?)?\/?$/;

let known: string | undefined;

async function whoIsIn() {
  const me = await unwrap(api.GET("/api/v1/session/me"));
  keepDraftsOf(me.name);
  // What the page has loaded belongs to the one before.
  if ((known ??= me.name) !== me.name) location.reload();
  return me;
}

const mayOpen = ({ scopes }: Me, path: string) =>
  path.startsWith("/administration") ? scopes.includes("admin") : scopes.includes("read") || FOR_VIEWERS.test(path);

export function App() {
  const session = useQuery({
    queryKey: ["session"],
    queryFn: whoIsIn,
  });
  const { pathname } = useLocation();
  const [, area = "", subject] = pathname.split("/");
  useEffect(() => {
    window.scrollTo(0, 0);
  }, [area, subject]);
  const isOut = session.error instanceof ApiError && session.error.status === 401;
  const catalogue = useCatalogue(!!session.data);
  if (session.isPending || catalogue.isLoading) return null;
  const me = session.data;
  if (!me) {
    return (
      <main className="narrow">
        <section className="card">{isOut ? <SignIn isAgain={false} /> : <QueryFailure query={session} />}</section>
      </main>
    );
  }
  // The analysts' own pages are in English.
  const isViewer = !me.scopes.includes("read");
  speak(isViewer ? catalogue.data?.texts : undefined);
  return (
    <MeContext value={me}>
      <header className="top">
        <a className="skip" href="#page">
          {t("Skip to the page")}
        </a>
        <Link to="/" className="brand">
          <img src={logo} alt="" />
          Macrodesk
        </Link>
        <nav aria-label="Main">
          {Object.entries(AREAS)
            .filter(([, areas]) => mayOpen(me, `/${areas[0]}`))
            .map(([title, areas]) => (
              <Link key={title} to={`/${areas[0]}`} aria-current={areas.includes(area) ? "page" : undefined}>
                {t(title)}
              </Link>
            ))}
        </nav>
        {isViewer && (
          <select aria-label={t("Language")} value={LANGUAGE} onChange={({ target }) => chooseLanguage(target.value)}>
            {Object.entries(catalogue.data?.languages ?? {}).map(([code, name]) => (
              <option key={code} value={code}>
                {name}
              </option>
            ))}
          </select>
        )}
        <Link className="me" to="/account" title="Your account">
          <bdi>{me.user?.name ?? t("Account")}</bdi>
        </Link>
        <SignOut />
      </header>
      <main id="page" tabIndex={-1}>
        <Boundary key={`${area}/${subject}`}>
          <Suspense fallback={<Loading />}>
            <Pages />
          </Suspense>
        </Boundary>
      </main>
      {isOut && (
        <Dialog label="Sign in again">
          <SignIn isAgain />
        </Dialog>
      )}
    </MeContext>
  );
}

function SignOut() {
  const signOut = useMutation({
    mutationFn: () => unwrap(api.DELETE("/api/v1/session")),
    onSuccess: () => {
      discardAll();
      location.assign("/");
    },
  });
  return (
    <>
      <Failure message={signOut.error?.message} />
      <Confirm label="Sign out" question="Sign out of Macrodesk?" onConfirm={() => signOut.mutate()}>
        Any unsaved edits are removed from this browser.
      </Confirm>
    </>
  );
}

function Pages() {
  const { pathname, search } = useLocation();
  if (!mayOpen(useMe(), pathname)) {
    return (
      <Page title="Not for your role">
        <Empty title="Your account may not open this page.">
          See <Link to="/rounds">the published rounds</Link>, or ask an administrator.
        </Empty>
      </Page>
    );
  }
  const asked = new URLSearchParams(search);
  const [model, isForRun] = [asked.get("model"), asked.has("model") || asked.has("vintage")];
  return (
    <Routes>
      {/* Bookmarks with a model or a vintage in their query still lead to it. */}
      <Route path="/" element={isForRun ? <Navigate replace to={`/runs/new${search}`} /> : <OverviewPage />} />
      <Route path="/models" element={model ? <Navigate replace to={`/models/${Number(model)}`} /> : <LibraryPage />} />
      <Route path="/models/:id/:tab?" element={<ModelPage />} />
      <Route path="/data" element={<DataPage />} />
      <Route path="/data/import" element={<ImportPage />} />
      <Route path="/countries" element={<CountriesPage />} />
      <Route path="/countries/:id" element={<CountryPage />} />
      <Route path="/recipes" element={<RecipesPage />} />
      <Route path="/regressions" element={<RegressionPage />} />
      <Route path="/runs" element={<RunsPage />} />
      <Route path="/runs/new" element={<NewRunPage />} />
      <Route path="/runs/compare" element={<ComparePage />} />
      <Route path="/runs/:id/:tab?" element={<RunPage />} />
      <Route path="/scenarios" element={<StudioPage />} />
      <Route path="/scenarios/saved" element={<SavedPage />} />
      <Route path="/rounds" element={<RoundsPage />} />
      <Route path="/rounds/new" element={<NewRoundPage />} />
      <Route path="/rounds/record" element={<RecordPage />} />
      <Route path="/rounds/:id/edit" element={<EditRoundPage />} />
      <Route path="/rounds/:id/assumptions" element={<EntryPage />} />
      <Route path="/rounds/:id/:tab?" element={<RoundPage />} />
      <Route path="/account" element={<AccountPage />} />
      <Route path="/administration/:tab?" element={<AdministrationPage />} />
      <Route path="/schedules" element={<SchedulesPage />} />
      <Route path="/schedules/new" element={<NewSchedulePage />} />
      <Route path="/schedules/:id" element={<SchedulePage />} />
      <Route
        path="*"
        element={
          <Page title="No such page">
            <Empty title="Nothing has this address.">
              Check the link, or go to <Link to="/">the overview</Link>.
            </Empty>
          </Page>
        }
      />
    </Routes>
  );
}
