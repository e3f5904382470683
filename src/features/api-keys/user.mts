import { showList, userViews } from '../../browser/admin/shown-user.mjs';
import { item } from '../../browser/ui/dom.mjs';
import { keyFacts } from './facts.mjs';

userViews.push(({ details }) => {
  showList(
    'keys',
    details?.keys.map((key) => item(key.name, keyFacts(key))),
    'none',
  );
});
