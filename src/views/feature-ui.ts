import { ADMIN_PAGES, type RoutedPage } from './page-list';

/** A place that a core template leaves open with `it.slot(name)`. */
export type Slot =
  | 'nav'
  | 'banner'
  | 'home.doors'
  | 'sign-in.methods'
  | 'login.second-factor'
  | 'login.steps'
  | 'account.factors'
  | 'account.credentials'
  | 'account.confirm'
  | 'account.data'
  | 'user.facts'
  | 'user.cards'
  | 'user.editor'
  | 'user.dialogs';

/** Its markup is in the feature's parts.eta, which is told the slot as `it.place`. */
interface Part {
  /** It runs before the page's own script, so that it can hook into that. */
  script?: string;
  sheet?: string;
  /** Among the parts in one slot, lower comes first. The default is 0. */
  order?: number;
  /** For what shows or protects stored data. */
  evenWhenOff?: boolean;
}

/** All that a feature adds to the pages. Files are named from its folder, without their endings. */
export interface FeatureUi {
  texts: {
    /** These two have the shape of the core's texts, and are merged into them. */
    en: object;
    es: object;
    /** For /apidocs, by the English. */
    apiEs: Record<string, string>;
  };
  parts: Partial<Record<Slot, Part>>;
  /** These exist while the feature is on. */
  pages?: RoutedPage[];
  /** Files and folders of other packages that its scripts load, by their name under /vendor. */
  vendored?: Record<string, string>;
}

export interface ShownFeature {
  /** Its folder. */
  name: string;
  ui?: FeatureUi;
  /** In place of `ui`, where the feature is off but the pages show its stored data. */
  loadUi?: () => Promise<{ ui: FeatureUi }>;
  /** Its templates get this as `it.view`. Undefined where the feature is off. */
  view?: Record<string, unknown>;
}

/** For the first page that is rendered, so that a start loads nothing of a feature that is off. */
export const withUi = (features: ShownFeature[]): Promise<ShownFeature[]> =>
  Promise.all(
    features.map(async (feature) => ({
      ...feature,
      ui: feature.ui ?? (await feature.loadUi?.())?.ui,
    })),
  );

/** The parts in a slot, in their order. `folder` is where their files are. */
export const partsIn = (
  slot: Slot,
  features: ShownFeature[],
): (Part & { folder: string; view?: object })[] =>
  features
    .flatMap(({ name, ui, view }) => {
      const part = ui?.parts[slot];
      return part && (view || part.evenWhenOff)
        ? { ...part, folder: `features/${name}`, view }
        : [];
    })
    .sort((one, other) => (one.order ?? 0) - (other.order ?? 0));

/** The admin pages, and the pages of the features that are on. */
export const routedPages = (features: ShownFeature[]): RoutedPage[] => [
  ...ADMIN_PAGES,
  ...features.flatMap(({ name, ui, view }) =>
    (view ? (ui?.pages ?? []) : []).map((page) => ({
      ...page,
      template: `features/${name}/${page.template}`,
      script: page.script && `features/${name}/${page.script}`,
    })),
  ),
];
