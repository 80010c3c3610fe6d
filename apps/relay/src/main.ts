import { main } from '#libs/service';
import { relay } from '.';

main(relay);
