import { SessionContext } from 'sinter-sql';
import { serve } from 'sinter-sql/worker';

serve(new SessionContext());
