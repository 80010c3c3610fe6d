import { main } from '#libs/service';
import { intake } from '.';

main(intake);
