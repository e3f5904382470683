import type { BuiltInPermission } from '../models/built-ins';
import type { Language, LinkPurpose } from '../models/records';
import type { Page } from './page-list';
import type { Mentioned } from './texts/lists';

/** A place that a core template leaves open with `it.slot(name)`. */
export type Slot =
  | 'nav'
  | 'banner'
  | 'home.doors'
  | 'login.ways'
  | 'login.second-factor'
  | 'login.steps'
  | 'register.ways'
  | 'account.profile'
  | 'account.factors'
  | 'account.ways'
  | 'account.proofs'
  | 'account.confirm'
  | 'account.dialogs'
  | 'user.actions'
  | 'user.facts'
  | 'user.cards'
  | 'user.editor'
  | 'audit';

/** Files are named from the feature's folder, without their endings. */
export interface Part {
  template?: string;
  /** It runs before the page's own script, so that it can hook into that. */
  script?: string;
  sheet?: string;
  /** Among the parts in one slot, lower comes first. The default is 0. */
  order?: number;
  /** For what shows or protects stored data. */
  evenWhenOff?: boolean;
}

/** Its title is the text `NAME.title`. */
export interface OwnPage extends Page {
  path: string;
  script: string;
}

type Mentions = Partial<Record<keyof Mentioned, { order: number } & Record<Language, string>>>;

/** All that a feature adds to the pages. */
export interface FeatureUi {
  texts: {
    /** These two have the shape of the core's texts, and are merged into them. */
    en: object;
    es: object;
    /** For /apidocs, by the English. */
    apiEs: Record<string, string>;
    mentions?: Mentions;
    mentionsWhileOn?: Mentions;
  };
  parts: Partial<Record<Slot, Part>>;
  /** These exist while the feature is on. */
  pages?: OwnPage[];
  /** A tab beside the core's, at /admin/NAME, while the feature is on. */
  adminPage?: Omit<OwnPage, 'path'> & { permission: BuiltInPermission };
  /** The core pages that its mailed links open. */
  links?: Partial<Record<string, LinkPurpose>>;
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

/** With its files named from the top of the source. */
const placed = <Own extends Page>(page: Own, folder: string): Own => ({
  ...page,
  template: `features/${folder}/${page.template}`,
  script: `features/${folder}/${page.script}`,
});

/** The pages of the features that are on. */
export const pagesOf = (features: ShownFeature[]): OwnPage[] =>
  features.flatMap(({ name, ui, view }) =>
    (view ? (ui?.pages ?? []) : []).map((page) => placed(page, name)),
  );

export const adminPagesOf = (features: ShownFeature[]): NonNullable<FeatureUi['adminPage']>[] =>
  features.flatMap(({ name, ui, view }) =>
    view && ui?.adminPage ? placed({ ...ui.adminPage, needsSession: true }, name) : [],
  );
