import { main } from '#libs/service';
import { gateway } from '.';

main(gateway);
