import { main } from '#libs/service';
import { engine } from '.';

main(engine);
