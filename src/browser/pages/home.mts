import { base, classOrigin } from '../ui/api.mjs';
import { byId } from '../ui/dom.mjs';
import { copyButton } from '../ui/feedback.mjs';

// A host that has named the product has no commands here.
if (document.getElementById('commands')) {
  // The server knows only PUBLIC_URL, and the reader may have come by another address.
  byId('origin').textContent = classOrigin + base;
  byId('commands').after(copyButton(() => byId('commands').textContent));
}
