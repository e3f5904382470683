import { enter } from '../../browser/login/steps.mjs';
import { api } from '../../browser/ui/api.mjs';
import { onSubmit } from '../../browser/ui/forms.mjs';

onSubmit('second-factor', ({ code = '' }) => enter(api.secondFactor(code)));
