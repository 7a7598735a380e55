import { LinkTabs } from "../components/Tabs";

const TABS = [
  { path: "data", title: "Series and vintages" },
  { path: "data/import", title: "Import" },
  { path: "countries", title: "Countries" },
  { path: "recipes", title: "Recipes" },
];

export const DataTabs = ({ shown }: { shown: string }) => <LinkTabs label="Data" base="" tabs={TABS} shown={shown} />;
